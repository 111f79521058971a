"""A small list of weights with a known total, and ways to write and read it."""

import warnings

import numpy as np
import openpyxl

from metacentre.models import read_weights

HEADER = "Item,Weight (t),LCG (m),TCG (m),VCG (m)\n"
STEEL, ENGINE, CARGO = "Steel,500,50,0,5\n", "Engine,100,20,0,3\n", "Cargo,400,60,1,7\n"
ROWS, WHOLE = STEEL + ENGINE + CARGO, (1000, 51, 0.4, 5.6)
LIGHT = "600,45,0,4.667\n"
PLAIN = "Item,Weight,LCG,TCG,VCG\n"


def total(weights):
    masses = np.array([one.mass for one in weights])
    return masses.sum(), *masses @ [one.cog for one in weights] / masses.sum()


def read(path, ship=None, **keys):
    """The total, and the warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        weights = read_weights(path, ship, **keys)
    return total(weights), " ".join(str(one.message) for one in caught)


def cells(text):
    def cell(word):
        try:
            return float(word)
        except ValueError:
            return word or None

    return [[*map(cell, line.split(","))] for line in text.splitlines()]


def workbook(path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in cells(text) if isinstance(text, str) else text:
            sheet.append(row)
    book.save(path)
    return path
