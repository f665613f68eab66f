"""API routes for safety, assessments, material tests and analyses."""
