"""How a ship is laid out: its rooms, openings, bulkheads, deck and keel."""
