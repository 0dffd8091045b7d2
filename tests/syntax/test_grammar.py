"""Text generated from grammar/prolog.ebnf is read, and read as SWI-Prolog reads it."""

import random
import re
import string
from pathlib import Path

import pyparsing as pp
import pytest

from neurolog.syntax.operators import Operators
from neurolog.syntax.reader import Reader, ReadTerm, read_term
from neurolog.syntax.source import Source
from tests.syntax.oracle import ask, flat

GRAMMAR = Path(__file__).parents[2] / "grammar" / "prolog.ebnf"
ALPHABET = string.ascii_letters + string.digits + string.punctuation + " é"
OPERATOR_NAMES = ("','", "'|'", "as", "is")


def members(spelling):
    body = re.sub(r"#x([0-9A-F]+)", lambda code: chr(int(code[1], 16)), spelling[1:-1])
    body = re.sub(r"(.)-(.)", lambda m: "".join(map(chr, range(ord(m[1]), ord(m[2]) + 1))), body)
    return [char for char in ALPHABET if char not in body[1:]] if body[0] == "^" else list(body)


@pytest.fixture(scope="module")
def rules():
    def node(element, kind, value=list):
        return element.add_parse_action(lambda found: (kind, value(found)))

    name = pp.Word(pp.alphas, pp.alphanums + "_")
    choice = pp.Forward()
    item = (
        node(pp.Regex(r""""[^"]*"|'[^']*'"""), "text", lambda found: found[0][1:-1])
        | node(pp.Regex(r"\[[^]]+]"), "class", lambda found: members(found[0]))
        | node(name + ~pp.Literal("::="), "rule", lambda found: found[0])
        | pp.Suppress("(") + choice + pp.Suppress(")")
    )
    repeat = node(item + pp.Opt(pp.Char("?*+"), default=""), "repeat")
    choice <<= node(pp.DelimitedList(node(repeat[1, ...], "sequence"), "|"), "choice")
    text = re.sub(r"(?ms)^/\*.*?\*/", "", GRAMMAR.read_text())
    found = pp.Group(name + pp.Suppress("::=") + choice)[...].parse_string(text, parse_all=True)
    return dict(map(tuple, found))


class Generator:
    def __init__(self, rules):
        self.rules, self.random, self.used = rules, random.Random(0), set()

    def text(self, rule):
        self.fuel = 150  # rules to expand before optional parts are left out
        return self.expand(("rule", rule), "")

    def expand(self, node, rule):
        kind, value = node
        if kind == "text":
            return value
        if kind == "class":
            return self.random.choice(value)
        if kind == "rule":
            self.used.add(value)
            self.fuel -= value.islower()
            text = self.expand(self.rules[value], value)
            # The grammar's opening note: as operands, operators' names need parentheses.
            return f"({text})" if rule == "term0" and text in OPERATOR_NAMES else text
        if kind == "choice":
            if self.fuel < 0 and rule.islower():
                value = [min(value, key=lambda sequence: len(sequence[1]))]
            return self.expand(self.random.choice(value), rule)
        if kind == "repeat":
            item, mark = value
            chance = 0.4 if rule.isupper() else 0.15 * (self.fuel > 0)
            value = [item] * (mark in ("", "+"))
            while mark and self.random.random() < chance and not (mark == "?" and value):
                value.append(item)
        gap = self.expand(("rule", "LAYOUT"), "") if rule.islower() and len(value) > 1 else ""
        return gap.join(self.expand(item, rule) for item in value)


def test_the_reader_reads_all_that_the_grammar_describes(rules):
    generator = Generator(rules)
    clauses = [generator.text("clause") for _ in range(500)]
    found = list(Reader().clauses(Source("generated", generator.text("text") + "".join(clauses))))
    assert [str(item) for item in found if type(item) is not ReadTerm] == []
    assert len(found) >= len(clauses)
    assert generator.used == set(rules)


def test_swi_prolog_gives_the_same_terms(rules, swipl, tmp_path):
    generator = Generator(rules)
    texts = [generator.text("term1200") for _ in range(500)]
    # SWI-Prolog takes '.' for a dict, and trips on quotes and escapes after a continuation.
    texts = [text for text in texts if not re.search(r"""'\.'|\\[c\n]\s*['"`\\]""", text)]
    for text, answer in zip(texts, ask(swipl, tmp_path, "texts", texts), strict=True):
        assert answer and answer[0] == flat(read_term(text)), text


def test_the_grammar_lists_the_default_operators(rules):
    listed = {
        (int(level[2]), level[1].lower(), sequence[1][0][1][0][1])
        for rule, (_, sequences) in rules.items()
        if (level := re.fullmatch(r"([XYF]+)(\d+)", rule))
        for sequence in sequences
    }
    assert listed == set(Operators())
