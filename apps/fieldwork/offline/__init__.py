"""The server's side of the field app at /field/, whose scripts are in `static/fieldwork/app/`."""
