"""Finds the header and the rows among the lines of a file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.errors import Location, NeurologError, Notice
from neurolog.problem.settings import Value
from neurolog.problem.tables.cells import is_missing, looks_numeric, tidied
from neurolog.syntax.source import Source

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}

_SAMPLE = 200  # records, from which the layout is judged
_DECLARED_SEPARATOR = re.compile(r'"?sep=([,;\t|])"?\n', re.IGNORECASE)  # as Excel writes it
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|average|mean|summe|gesamt|totaal|totale|итого|合计|合計):?",
    re.IGNORECASE,
)


class Record(NamedTuple):
    cells: list[str]
    location: Location

    def locate(self, column: int) -> Location:
        """Where a cell starts, as nearly as its text shows."""
        line, start = self.location.text, 0
        for cell in self.cells[:column]:
            start = max(start, line.find(cell, start)) + len(cell) + 1
        return self.location._replace(column=max(0, line.find(self.cells[column], start)) + 1)


class Grid(NamedTuple):
    header: Record
    rows: list[Record]  # each as wide as the header
    separator: str
    notices: list[Notice]


def read_grid(source: Source, settings: Mapping[str, Value], budget: Budget) -> Grid:
    declared = _DECLARED_SEPARATOR.match(source.text)
    if "separator" in settings:
        separator = SEPARATORS[str(settings["separator"])]
    else:
        separator = declared[1] if declared else _find_separator(source)
    records = list(budget.checking(_records(source, separator)))[1 if declared else 0 :]
    if len(records) < 2:
        state = "has only one line" if records else "is empty"
        raise NeurologError(f"{source.name} {state}", hint="a table is a header and rows under it")
    numeric = _numeric_columns(records)
    header = _find_header(records, numeric, settings.get("header"))
    body = [record for record in records if record.location.line > header.location.line]
    reasons = dict(_not_data(header, body, numeric))
    notices = [
        Notice(f"this line is skipped: it looks like {reason}", body[at].location)
        for at, reason in reasons.items()
    ]
    if "header" not in settings and header is not records[0]:
        message = "this line is taken as the header, and what is above it is skipped"
        notices.insert(0, Notice(message, header.location, "--set header=LINE chooses another"))
    rows = [record for at, record in enumerate(body) if at not in reasons]
    if not rows:
        raise NeurologError("the table has no rows under its header", header.location)
    return Grid(*_aligned(header, rows, budget), separator, notices)


def _records(source: Source, separator: str, strict: bool = True) -> Iterator[Record]:
    """Those that hold anything."""
    lines = source.text.split("\n")
    text = io.StringIO(source.text)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=strict)
    location = Location(source.name, 1, 1, lines[0])
    try:
        for fields in reader:
            cells = list(map(tidied, fields))
            if any(cells):
                yield Record(cells, location)
            done = min(reader.line_num, len(lines) - 1)
            location = Location(source.name, done + 1, 1, lines[done])
    except csv.Error:
        if strict:
            message = "a quoted cell is not closed where it should be, or a cell is far too long"
            raise NeurologError(message, location, 'inside quotes, write " as ""') from None


def _find_separator(source: Source) -> str:
    """The one that splits the largest share of the records into equally many cells."""
    start = Source(source.name, source.text[: 2**18])
    merits = {}
    for name, separator in SEPARATORS.items():
        sample = list(islice(_records(start, separator, strict=False), _SAMPLE))
        widths = Counter(len(record.cells) for record in sample if len(record.cells) > 1)
        if widths:
            numbers = sum(looks_numeric(cell) for record in sample for cell in record.cells)
            # A share, since a wrong separator makes many records of a cell of several lines.
            merits[name] = (max(widths.values()) / len(sample), numbers, max(widths))
    if not merits and source.text.strip():
        hint = "a table has two or more columns, between commas, semicolons, tabs or bars"
        raise NeurologError(f"{source.name} has only one column", hint=hint)
    best = [name for name in merits if merits[name] == max(merits.values())] or ["comma"]
    if len(best) > 1:
        options = " or ".join(f"--set separator={name}" for name in best)
        message = f"the separator could be a {' or a '.join(best)}"
        raise NeurologError(message, source.locate(0), f"say which, with {options}")
    return SEPARATORS[best[0]]


def _numeric_columns(records: Sequence[Record]) -> list[int]:
    sample = records[:_SAMPLE]
    votes: Counter[int] = Counter()
    for record in sample[len(sample) // 2 :]:  # clear of any title
        for at, cell in enumerate(record.cells):
            votes[at] += 0 if is_missing(cell) else 1 if looks_numeric(cell) else -1
    return [at for at, balance in votes.items() if balance > 0]


def _numbers_and_words(record: Record, columns: Sequence[int]) -> tuple[int, int]:
    cells = [record.cells[at] for at in columns if at < len(record.cells)]
    numbers = sum(map(looks_numeric, cells))
    return numbers, len(cells) - numbers - sum(map(is_missing, cells))


def _filled(record: Record) -> int:
    return sum(map(bool, record.cells))


def _variety(record: Record) -> int:
    return len({*record.cells} - {""})


def _median(numbers: Sequence[int]) -> int:
    return sorted(numbers)[len(numbers) // 2]


def _reach(record: Record) -> int:
    """How many cells it has, up to the last that holds anything."""
    return max(at for at, cell in enumerate(record.cells, 1) if cell)


def _is_apart(upper: Record, lower: Record) -> bool:
    """Whether an empty line lies between them."""
    height = 1 + sum(cell.count("\n") for cell in upper.cells)
    return lower.location.line > upper.location.line + height


def _find_header(records: Sequence[Record], numeric: Sequence[int], line: Value | None) -> Record:
    first = records[0]
    if line == 0:
        places = range(1, len(first.cells) + 1)
        return Record([f"column {place}" for place in places], first.location._replace(line=0))
    if line is not None:
        for record in records:
            if record.location.line == line:
                return record
        raise NeurologError(f"line {line} of {first.location.file} is empty, and so is no header")
    width = _median([*map(_filled, records[:_SAMPLE])])
    wide = [record for record in records[:_SAMPLE] if _filled(record) > max(1, width / 2)]
    if not wide:
        raise NeurologError("no line names two columns", first.location)
    reach = _median([*map(_reach, wide)])
    above_data: list[Record] = []
    for record in wide:
        numbers, words = _numbers_and_words(record, numeric)
        if numbers > words or (not numeric and above_data and _reach(above_data[-1]) >= reach):
            break
        above_data.append(record)
    if above_data:
        # Titles, names of groups and units all leave cells empty, or repeat themselves.
        header = above_data[0]
        for record in above_data[1:]:
            gain = _variety(record) - _variety(header)
            if gain > 0 or (gain == 0 and _is_apart(header, record)):  # or a gap sets them off
                header = record
        if numeric or not _recurs(header, wide[len(above_data) :]):
            return header
    line = wide[0].location.line
    hint = f"use --set header={line} if it names the columns, or --set header=0 if no line does"
    raise NeurologError("this line looks like data, not like a header", wide[0].location, hint)


def _recurs(header: Record, rows: Sequence[Record]) -> bool:
    """Whether most of its cells are also values in their own columns."""
    seen = {pair for row in rows if row.cells != header.cells for pair in enumerate(row.cells)}
    return sum(pair in seen for pair in enumerate(header.cells)) > len(header.cells) / 2


def _not_data(
    header: Record, body: Sequence[Record], numeric: Sequence[int]
) -> Iterator[tuple[int, str]]:
    for at, record in enumerate(body):
        if record.cells == header.cells:
            yield at, "the header again"
    if body and body[0].cells != header.cells:
        numbers, words = _numbers_and_words(body[0], numeric)
        if not numbers and (words or all(map(is_missing, body[0].cells))):
            yield 0, "units"
    for at in reversed(range(1, len(body))):
        label = next(cell for cell in body[at].cells if cell)
        is_value = any(label in record.cells for record in body[: min(at, _SAMPLE)])
        if _SUMMARY.fullmatch(label) and not is_value:
            yield at, "a summary of the rows"
        elif len(body[at].cells) == 1 and not looks_numeric(label):
            yield at, "a note"
        else:
            break


def _aligned(header: Record, rows: Sequence[Record], budget: Budget) -> tuple[Record, list[Record]]:
    """Without the columns that have neither a name nor a value."""
    width, named = len(header.cells), _reach(header)
    for row in budget.checking(rows):
        if len(row.cells) < named or any(row.cells[width:]):
            cells = "one cell" if len(row.cells) == 1 else f"{len(row.cells)} cells"
            message = f"this row has {cells}, but the header has {named}"
            hint = "put a cell that holds the separator in double quotes"
            raise NeurologError(message, row.location, hint if len(row.cells) > named else None)
        row.cells.extend([""] * (width - len(row.cells)))
    kept = [at for at in range(width) if header.cells[at] or any(row.cells[at] for row in rows)]
    records = budget.checking((header, *rows))
    first, *others = (Record([r.cells[at] for at in kept], r.location) for r in records)
    return first, others
