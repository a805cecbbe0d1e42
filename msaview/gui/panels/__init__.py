"""The docks and bars that follow the current tab."""
