"""A read-only feature service in Esri's GeoServices REST, over the layers and the gate of /ogc/."""
