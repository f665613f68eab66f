"""Background work. A job is a database row, run by Celery or by a child process of the server."""
