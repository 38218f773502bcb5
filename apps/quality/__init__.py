"""Finds values that can be stored, but are more often slips (ours).

A doubt is worked out from the records each time, so it ends when its value is corrected. Only a
confirmation is stored. `usual`, `values` and `places` judge one record, `codes` and `places` judge it among
its neighbours, and `finding` and `incoming` apply them all, to stored records and to those of an import.
"""
