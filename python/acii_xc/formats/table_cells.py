"""From a line of a text table to its cells."""

import csv
import re

SPACES = " "
SEPARATORS = (";", "\t", "|", ",", SPACES, ":")
# A spreadsheet's #N/A is a bad value. As a comment, it would silently lose a point.
_COMMENT_MARK = r"(?:#(?!N/A|[A-Z/0]+!|NAME\?)|!|%|//)"
COMMENT = re.compile(rf'\s*"?{_COMMENT_MARK}+')
TRAILING_COMMENT = re.compile(rf'\s{_COMMENT_MARK}[^"]*$')


def is_empty(line: str) -> bool:
    """Blank, a spreadsheet's empty row, or a rule."""
    marks = line.strip(' \t\xa0,;|"`')
    return not marks or (len(marks) > 2 and not marks.strip(" \t,;|:+-=_"))


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES and '"' not in line:
        return line.split()
    if separator == SPACES:
        cells = re.findall(r'"[^"]*"|\S+', line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip().strip('"') for cell in cells]


def row_cells(line: str, separator: str, count: int) -> list[str] | None:
    """The `count` cells of a row, which may end in a comment or in separators."""
    cells = split(line, separator)
    if len(cells) == count and "#" not in cells[-1] and "!" not in cells[-1]:
        return cells
    line = TRAILING_COMMENT.sub("", line)
    # Tabs may align columns as well as part them.
    for trial in (separator, SPACES) if separator == "\t" else (separator,):
        cells = split(line, trial)
        if len(cells) >= count and not any(cells[count:]):
            return cells[:count]
    return None
