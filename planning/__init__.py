"""Programmes of works, studies of the network, and drafts of its model."""
