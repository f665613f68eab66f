"""What every API route shares, and the routes of this app."""
