"""Fetches one of the paper's public inputs."""

from pathlib import Path

from radiosel.io.text import checksum, inflated_size, open_inflated
from radiosel.messages import InputError, note
from radiosel.pipeline.downloads import FILES
from radiosel.pipeline.job import Job, run

_RETRIES = 3


def download(mirror: str | None, path: str) -> None:
    """pooch writes to a scratch name, so ``destination`` is never half a file."""
    import pooch

    destination = Path(path)
    folder, known = FILES[destination.name]
    address = f"{(mirror or folder).rstrip('/')}/{destination.name}"

    def fetch(url: str, partial: str, store: object) -> None:
        pooch.HTTPDownloader(progressbar=True, timeout=60)(url, partial, store)
        inflated_size(Path(partial), 2**32)  # without a checksum, gzip's own shows that the file is whole
        with open_inflated(Path(partial)) as file:
            if file.read(200).lstrip().lower().startswith((b"<!doctype", b"<html")):
                raise ValueError("the server sent a web page instead of the file")

    store = pooch.create(
        destination.parent,
        "",
        registry={destination.name: known},
        urls={destination.name: address},
        retry_if_failed=_RETRIES,
    )
    try:
        store.fetch(destination.name, downloader=fetch)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address} could not be downloaded in {_RETRIES + 1} tries ({str(error)[:300]}). Fetch it some other way, "
            f"save it as {destination.resolve()}, and run again."
        ) from None
    note(f"{destination}: SHA-256 {checksum(destination)} ({'as expected' if known else 'none known to compare'}).")


def main(job: Job) -> None:
    download(job.settings["mirror"], job.output["file"])


if __name__ == "__main__":
    run(main, snakemake)
