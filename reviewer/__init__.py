"""The Outfall service: file readers, the command line, and the Django project."""
