"""Which gene regulates which? The DREAM4 networks of ten genes (Payani and Fekri 2019, appendix C).

usage: python dream4.py FOLDER [--rules]

FOLDER holds silico1.txt, silico2.txt and so on (a time and each gene's level, on each line), and
gold1.txt and so on (lines such as `G1 G2 1`), which are read only to score the answer.

As in the paper, rules infer each gene's state from the levels of the genes, and a gene that the
rules rest on is taken for a regulator. Here the state is how fast the gene is made in the next
interval, since a cause comes before its effect. The preparation of the series matters more than
the rules: on these small networks, correlation alone ranks the edges at least as well.
"""

import argparse
from pathlib import Path

import numpy as np
from sklearn.metrics import accuracy_score, average_precision_score, f1_score, matthews_corrcoef

import neurolog

SURVIVAL = 0.4  # roughly the share of a gene's product that outlasts one interval
STATES = np.array(["low", "usual", "high"])


def read_series(path):
    """[experiment, time, gene]. Each experiment starts at time 0."""
    lines = [line for line in path.read_text().splitlines() if line.strip()[:1].isdigit()]
    table = np.loadtxt(lines)
    return np.array(np.split(table[:, 1:], np.flatnonzero(table[:, 0] == 0)[1:]))


def read_gold(path, genes):
    edges = np.zeros((genes, genes), dtype=bool)
    for source, target, present in map(str.split, path.read_text().strip().splitlines()):
        edges[int(source[1:]) - 1, int(target[1:]) - 1] = present == "1"
    return edges


def deviations(values):
    """[row, gene]. An experiment's first half pushes unknown genes, so it has its own baseline."""
    pushed, free = np.array_split(values, 2, axis=1)
    halves = pushed - pushed.mean(axis=1, keepdims=True), free - free.mean(axis=(0, 1))
    return np.concatenate(halves, axis=1).reshape(-1, values.shape[2])


def influences(series, show_rules):
    """[regulator, gene]: how far the verdict moves as the regulator goes from low to high.

    Rules from a hundred noisy rows also fit some noise, so each effect is weighed by the
    correlation that bears it out.
    """
    levels = deviations(series[:, :-1])
    made = deviations(series[:, 1:] - SURVIVAL * series[:, :-1])
    genes = levels.shape[1]
    found = np.zeros((genes, genes))
    for gene, rate in enumerate(made.T):
        states = STATES[np.digitize(rate, [-rate.std(), rate.std()])]
        rules = neurolog.RuleClassifier(max_body=4, restarts=8, steps=40).fit(levels, states)
        if show_rules:
            print(f"% G{gene + 1}, where x0 is the level of G1\n{rules.program_}")
        signs = (rules.classes_ == "high") * 1.0 - (rules.classes_ == "low")
        for regulator, ends in enumerate(np.quantile(levels, [0.05, 0.95], axis=0).T):
            forced = (np.where(np.arange(genes) == regulator, end, levels) for end in ends)
            low, high = ((rules.predict_proba(rows) @ signs).mean() for rows in forced)
            correlation = np.corrcoef(levels[:, regulator], rate)[0, 1]
            found[regulator, gene] = max(0, (high - low) * correlation)
    return found


def score(strengths, gold):
    """Over all ordered pairs of genes. An edge is claimed one deviation above the mean."""
    pairs = ~np.eye(len(gold), dtype=bool)
    strengths, gold = strengths[pairs], gold[pairs]
    claimed = strengths > strengths.mean() + strengths.std()
    measures = [measure(gold, claimed) for measure in (accuracy_score, f1_score, matthews_corrcoef)]
    return [*measures, average_precision_score(gold, strengths)]


def print_row(name, scores):
    print(f"| {name} | {' | '.join(f'{value:.3f}' for value in scores)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rules", action="store_true", help="print each gene's rules too")
    options = parser.parse_args()
    paths = sorted(options.folder.glob("silico*.txt"))
    golds = [path.with_name(path.name.replace("silico", "gold")) for path in paths]
    if not paths or not all(gold.is_file() for gold in golds):
        parser.error(f"{options.folder} must hold silico1.txt with gold1.txt, and so on")
    print("| network | accuracy | F1 | MCC | AUPR |\n|---|---|---|---|---|")
    rows = []
    for path, gold in zip(paths, golds, strict=True):
        strengths = influences(read_series(path), options.rules)
        rows.append(score(strengths, read_gold(gold, len(strengths))))
        print_row(path.stem, rows[-1])
    print_row("mean", np.mean(rows, axis=0))


if __name__ == "__main__":
    main()
