"""Forms for assessments, material tests and cases."""
