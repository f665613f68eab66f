"""What this app announces to the apps above it. Both are sent inside the transaction that makes the change."""

from django.dispatch import Signal

bridges_changed = Signal()
model_adopted = Signal()
