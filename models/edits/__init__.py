"""Edits in the words of the trade: split a room, move a bulkhead, fill a tank, make a hole."""
