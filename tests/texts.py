"""Small problems written as text, for the tests of the papers' methods."""

from itertools import product
from random import Random

from neurolog.budget import Budget
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.problem.loading import load_problem
from neurolog.syntax.listing import write_clause
from neurolog.syntax.source import Source


def problem_of(text, **settings):
    return load_problem(Source("p.pl", text), settings=settings)


def evidence_of(text, **settings):
    return Evidence.of(problem_of(text, **settings), Budget())


def written(clause: Clause):
    return " ".join(write_clause(clause.to_term()).split())


def labelled(name, holds, *domains):
    return "".join(
        f"{'pos' if holds(*row) else 'neg'}({name}({', '.join(map(str, row))})).\n"
        for row in product(*domains)
    )


def numbers(name, arity, holds, count):
    """A relation on the first numbers, to be learned from zero/1 and inc/2."""
    facts = "".join(f"inc({n}, {n + 1}).\n" for n in range(count - 1))
    examples = labelled(name, holds, *[range(count)] * arity)
    return f":- target({name}/{arity}).\nzero(0).\n{facts}{examples}"


def less_than(count=7):
    return numbers("less", 2, lambda a, b: a < b, count)


def even(count=12):
    return numbers("even", 1, lambda a: a % 2 == 0, count)


def noisy_table(rows=120):
    """A CSV table on which briefly trained rules depend on the seed."""
    random = Random(0)
    cells = [[round(random.random(), 2) for _ in range(4)] for _ in range(rows)]
    lines = (",".join(map(str, [*row, int(sum(row) + random.gauss(0, 0.1) > 2)])) for row in cells)
    return "\n".join(["a,b,c,d,y", *lines]) + "\n"
