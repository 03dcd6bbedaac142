"""Which pathways are associated with imaging, and where."""

from radiosel.messages import counted
from radiosel.report.numbers import stated
from radiosel.report.results import Results
from radiosel.report.section import Answer, Section, capped
from radiosel.verdict.records import SIGNIFICANCE


def _answer(results: Results) -> Answer:
    question = "Are they tied to imaging, and where?"
    if not results.selection.screening:
        return Answer(question, "Not asked: this study has no imaging.", [])
    findings, patients = (
        [row.pathway for row in results.selection.consensus.findings],
        counted(results.imaged, "imaged patient"),
    )
    tied = sorted(
        (row for row in results.rows("selection/evidence.tsv") if row["imaging_q"] < SIGNIFICANCE),
        key=lambda row: row["imaging_p"],
    )
    own, others = ([row for row in tied if (row["pathway"] in findings) == wanted] for wanted in (True, False))
    details = capped(
        [
            f"{row['pathway']}: most strongly to {row['strongest_phenotype']} ({stated('q', row['imaging_q'])})."
            for row in own
        ]
    )
    if own:
        verdict = (
            f"{'Yes' if len(own) == len(findings) else 'In part'}: {len(own)} of {counted(len(findings), 'finding')}, "
            f"in {patients}."
        )
    elif findings:
        verdict = f"No finding is shown to be, in {patients}."
        details.append("Passing stage one's screen is no evidence of a tie: pathways also pass it by chance.")
    else:
        verdict = (
            "There is no finding to tie, and "
            f"{'no pathway is shown to be tied to imaging' if not others else 'the ties are to other pathways'}, in "
            f"{patients}."
        )
    if others:
        best, count = others[0], counted(len(others), "other pathway" if findings else "pathway")
        opening = (
            f"{count} is tied to imaging:" if len(others) == 1 else f"{count} are tied to imaging; the clearest is"
        )
        details.append(
            f"{opening} {best['pathway']}, most strongly to {best['strongest_phenotype']} "
            f"({stated('q', best['imaging_q'])})."
        )
    return Answer(question, verdict, details)


def section(results: Results) -> Section:
    if not results.selection.imaging_map:
        return Section(answers=[_answer(results)])
    methods = (
        "Each pathway's association with imaging was tested by the largest and by the summed squared correlation of "
        "its normal scores with the phenotypes', taking the smaller p-value and calibrating it by "
        f"{max(results.config['selection']['permutations'], 999):,} permutations of the subjects' residuals. These "
        "p-values were adjusted to q-values too."
    )
    return Section("Imaging", {"evidence": results.rows("selection/evidence.tsv")}, [_answer(results)], [methods])
