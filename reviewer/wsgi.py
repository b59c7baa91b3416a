"""The web application. Without Redis, it also runs the jobs."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reviewer.settings")
application = get_wsgi_application()

if not settings.CELERY_BROKER_URL:
    from reviewer.jobs import embedded

    embedded.start()
