"""The mathematics: numpy and scipy only, with no Django and no input or output."""
