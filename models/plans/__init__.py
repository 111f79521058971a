"""What is to befall a ship: a damage, a subdivision index, an inclining, a launch or a docking."""
