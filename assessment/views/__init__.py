"""Pages for a bridge's safety, its assessments, material tests and analyses."""
