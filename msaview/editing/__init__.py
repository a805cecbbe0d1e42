"""The state of an open file and all that changes it. No Qt: widgets subscribe to events."""
