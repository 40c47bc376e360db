# ruff: noqa: E501
"""What the notebooks' text says, each with Java that must then be true once the notebook has run."""

HELPERS = """
boolean near(double value, double quoted, double share) { return Math.abs(value / quoted - 1) <= share; }
double at(Table table, String rule, String column) {
  return table.numberColumn(column).getDouble(table.stringColumn("rule").indexOf(rule));
}
boolean hasError(Table table, String rule, double quoted) { return Math.abs(at(table, rule, "error / least error") - quoted) < 0.006; }
double fired(Table table, String rule) { return at(table, rule, "times fired"); }
DoubleStream classical(Table table) { return Arrays.stream(table.intColumn("times fired").asDoubleArray()).skip(2); }
double lastRatio(Result run, Object rule) {
  int row = run.trace().rowCount() - 1;
  var trace = run.trace();
  return trace.doubleColumn(rule + "_lhs").get(row) / trace.doubleColumn(rule + "_rhs").get(row);
}
double perBin(Observation data) { return data.problem().total() / data.problem().size(); }
"""


def synthetic(cbr, paper, stop, best, error, moved):
    """What both of the paper's tests conclude."""
    return {
        f"stops near the paper's {paper}": f'near(at(exact, "{cbr}", "stop"), {paper}, 0.1)',
        f"CBR stops near {stop}, and the closest iterate is near {best}": (
            f'near(at(exact, "{cbr}", "stop"), {stop}, 0.03) && near(at(exact, "closest", "stop"), {best}, 0.05)'
        ),
        f"CBR's error is {error} times the least, and it finds": f'hasError(exact, "{cbr}", {error})',
        "CBR gives the same images": f'at(misplaced, "{cbr}", "UR") == at(exact, "{cbr}", "UR")',
        f"moves to about {moved}, and the very same images seem to be within 2%": (
            f'near(at(misplaced, "closest", "stop"), {moved}, 0.05) && at(misplaced, "{cbr}", {LATE}) < 1.02'
        ),
        "more of C than the paper, and less of UR": (
            f'at(misplaced, "{cbr}", "C") > at(paper, "cbr", "C") && at(misplaced, "{cbr}", "UR") < at(paper, "cbr", "UR")'
        ),
        "No stop gives the true fluxes": (
            'near(measured.doubleColumn("UR").get(0), 100, 0.1) && measured.doubleColumn("UR").get(1) < 80'
        ),
    }


PAPER_TAU = '"cbr(paper tau)"'
CLASSICAL = "Stream.of(Stop.classical(Noise.POISSON))"
FEBRUARY = "Rhessi.sample().detectors(3, 8)"
WATCHING = "Solver.em().watch(Stop.classical(Noise.POISSON)).maxIterations(2000)"
LATE = '"error / least error"'

CLAIMS = {
    "01": {
        "near the Sun's western limb": "near(result.image().peak().distanceTo(0, 0), 970, 0.05)"
    },
    "02": {
        "the solver must stop at the same": "byHand == stopped.iterations() && byHand > 1",
        "should settle at 1": "near(runningMean(Problem.poisson(h, inside))[2999], 1, 0.05)",
        "the classical rules give out": f"{CLASSICAL}.allMatch(rule -> stops(Noise.POISSON, rule, outside).isMissing(7))",
        "CBR goes on": "stops(Noise.POISSON, cbr, outside).countMissing() == 0",
    },
    "03": {
        **synthetic("cbr(paper tau)", 645, 660, 1700, 1.16, 500),
        "finds less of the faint source": f'at(exact, {PAPER_TAU}, "UR") < at(exact, "closest", "UR")',
        "about two thirds of the draws": 'Stream.of(exact, exactHigh).allMatch(table -> near(fired(table, "morozov"), 13.3, 0.1))',
        "it never fires, and CBR always does": f'Stream.of(wrongLow, wrongHigh).allMatch(table -> fired(table, "morozov") == 0 && fired(table, {PAPER_TAU}) == 20)',
        "1.10 times the least at low counts, and 1.02 times": f"hasError(wrongLow, {PAPER_TAU}, 1.10) && hasError(wrongHigh, {PAPER_TAU}, 1.02)",
        "too early: its error is 1.46 times the least, and Morozov's is 1.28": f'hasError(exactHigh, {PAPER_TAU}, 1.46) && hasError(exactHigh, "morozov", 1.28) && at(exactHigh, {PAPER_TAU}, "stop") < at(exactHigh, "closest", "stop")',
    },
    "04": {
        **synthetic("cbr", 229, 240, 900, 1.39, 160),
        "half as much of the faint source": 'near(at(exact, "cbr", "UR") / at(exact, "closest", "UR"), 0.5, 0.1)',
        "the paper's brightest flare": "near(many, 1.38e6, 0.001)",
        "in at least half of the draws": "Stream.of(exact, exactHigh).allMatch(table -> classical(table).min().getAsDouble() >= 10)",
        "at most once in 20 draws at low counts, and never at high": "classical(wrongLow).max().getAsDouble() <= 1 && classical(wrongHigh).max().getAsDouble() == 0",
        "always fires, about where it did before, with an error of 1.32": 'fired(wrongLow, "cbr") == 20 && near(at(wrongLow, "cbr", "stop"), at(exact, "cbr", "stop"), 0.05) && hasError(wrongLow, "cbr", 1.32)',
        "about 9300 steps where 2000 are best": 'near(at(wrongHigh, "cbr", "stop"), 9300, 0.02) && near(at(wrongHigh, "closest", "stop"), 2000, 0.05)',
        "in a third of the draws": 'near(20 - fired(wrongHigh, "cbr"), 6.7, 0.15)',
        "1.66 times the least, which is hardly better": f'hasError(wrongHigh, "cbr", 1.66) && near(at(wrongHigh, "pearson", {LATE}), 1.66, 0.05)',
        "at those counts it is within 2%": f'at(exactHigh, "cbr", {LATE}) < 1.02',
        "in this draw the limit comes first": "Stream.of(rules).noneMatch(watched::fired)",
    },
    "05": {
        "the classical rules never fire": f"{CLASSICAL}.noneMatch(result::fired) && result.fired(Stop.cbr())",
        "and the warning says so": "pair.warnings().size() == 1 && three.warnings().isEmpty()",
        "fainter by more than its error": 'pair.doubleColumn("flux").get(1) - three.doubleColumn("flux").get(1) > three.doubleColumn("flux_error").get(1)',
        "levels off above 1": f"{CLASSICAL}.allMatch(rule -> lastRatio(result, rule) > 1)",
    },
    "06": {
        r"7.45\times10^4$ counts in 3816 bins": "near(perBin(flare) * 3816, 7.45e4, 0.01)",
        "about 20 in a bin": "near(perBin(flare), 20, 0.05)",
        "has 23": f"Math.round(perBin({FEBRUARY})) == 23",
        "stall near 1.2": f"{CLASSICAL}.allMatch(rule -> near(lastRatio({WATCHING}.solve({FEBRUARY}), rule), 1.2, 0.1))",
    },
    "07": {
        r"1.38\times10^6$ counts in 3168 bins": "near(perBin(flare) * 3168, 1.38e6, 0.01)",
        "only 5% of a count": "near(1 / Math.sqrt(perBin(flare)), 0.05, 0.1)",
        "about 20 times smaller": "near(perBin(flare) / perBin(PaperFlare.SEPTEMBER_2002.load()), 20, 0.15)",
        "end very near 1": f"{CLASSICAL}.allMatch(rule -> near(lastRatio(result, rule), 1, 0.05))",
    },
    "08": {
        "43 s at a higher energy, 25 to 40 keV": "Math.round(Rhessi.sample().time().seconds()) == 43 && Rhessi.sample().energy().equals(new EnergyBand(25, 40))",
        "Four seconds": "cube.times() == 9 && fifth.time().seconds() == 4",
    },
    "09": {
        "sharpen the stars and leave the nebula smooth": "adaptive.solution().distance2(scene.image().plus(sky).values()) < plain.solution().distance2(scene.image().plus(sky).values())",
        "made of that star alone": 'Psf.fromStars(ImageFiles.sampleField()).metadata().title().startsWith("PSF of 1 star")',
    },
    "10": {
        "`auto` stops later than CBR, and predictive risk later still": "results.get(0).iterations() < results.get(1).iterations() && results.get(1).iterations() < results.get(2).iterations()",
        "typically within a tenth": 'where(where(study, "setting", "RHESSI, counts"), "rule", "cbr").doubleColumn("median").median() < 1.1',
    },
    "11": {
        "from 96 counts": "field.problem().size() == 96 && !field.problem().isSimulated()",
        "from 0.62 AU": "near(thermal.image().metadata().observer().get().distance(), 0.62 * 1.496e11, 0.01)",
        "the instrument team's": "thermal.iterations() == 436",
        "the rule never fires": "paper.stopReason() == StopReason.ITERATION_LIMIT",
        "a corner becomes the brightest": "paper.image().peak().distanceTo(824, 144) > 85",
    },
    "12": {
        "in this tomography it stops late": 'Stream.of(faint, bright).allMatch(table -> at(table, "cbr", "stop") > at(table, "closest", "stop"))',
        "stays near the best iterate at both": f'Stream.of(faint, bright).allMatch(table -> at(table, "auto", {LATE}) < 1.1)',
    },
    "13": {"only marked where it fired": "result.fired(roughly)"},
    "14": {"the real RHESSI flare of": "result.iterations() == 236"},
    "15": {
        "hardly see the energies under the threshold": "result.unmeasured().length > 0 && Arrays.stream(result.unmeasured()).allMatch(j -> energy.getDouble(j) < 200)",
        "Nothing holds its unseen energies in check": "byCbr.solution().distance2(truth) > 1.5 * result.solution().distance2(truth)",
        "overstates it": "ifIndependent > 2 * error",
    },
}
