"""The review letter: its numbered comments, its content, and its HTML and PDF. Nothing here needs a database."""
