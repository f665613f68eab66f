"""The demo network: generated bridges, and the three that Zonta, Zandonini and Bortot (2007) describe."""
