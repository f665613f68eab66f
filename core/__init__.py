"""What every app shares: accounts and access, jobs, the change log, and reading and writing tables."""
