"""Bridges, their Structural Units, connections and elements, and the network-level data that applies to all."""
