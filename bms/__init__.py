"""Settings, routes, the Celery app, the `bms` command and the demo."""
