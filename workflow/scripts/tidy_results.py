"""Moves outdated and edited results aside, then writes the stamps that let their rules run."""

from pathlib import Path

from radiosel.pipeline.locks import hold_as_job
from radiosel.pipeline.log import logged
from radiosel.pipeline.tidying import Tidying


def main(tidying: Tidying, stamps: dict[str, str], done: Path) -> None:
    hold_as_job()
    tidying.carry_out()
    for path, text in stamps.items():
        done.with_name(Path(path).name).write_text(text, encoding="utf-8")
    done.touch()


if __name__ == "__main__":
    with logged(snakemake.log[0], snakemake.resources.get("mem_mb")):
        main(snakemake.params.tidying, snakemake.params.stamps, Path(snakemake.output.done))
