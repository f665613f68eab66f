"""The network model: deterioration, actions, prices and the other values that apply to every bridge."""
