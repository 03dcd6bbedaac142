"""Writes the report, its references, and its answers as text for the terminal."""

from radiosel.io.results import write_text
from radiosel.pipeline.job import Job, run
from radiosel.report.page import as_bibliography, as_page, as_text
from radiosel.report.results import Results
from radiosel.report.sections import sections_of


def main(job: Job) -> None:
    messages = [message for record in job.ancestors().values() for message in record.messages]
    results = Results(job.results.path, job.input.paths, messages)
    sections = sections_of(results)
    write_text(job.output["page"], as_page(results, sections))
    write_text(job.output["references"], as_bibliography(sections))
    write_text(job.output["summary"], as_text(results, sections))


if __name__ == "__main__":
    run(main, snakemake)
