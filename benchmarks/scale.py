"""Ten times the cohort, and a dry run of 5,000 subjects."""

from benchmarks.common import OUTPUT, snakemake
from benchmarks.study import usage, write_study


def main() -> None:
    folder, times = OUTPUT / "scale", []
    print(f"A dry run of 5,000 subjects: {snakemake(folder, write_study(folder, 5000, 100), '-n'):.1f} s")
    for subjects in (61, 610):
        times.append(snakemake(folder, write_study(folder, subjects)))
        size = (folder / "results/report.html").stat().st_size / 1e6
        print(f"{subjects} subjects: {times[-1]:.0f} s; report {size:.1f} MB")
        usage(folder)
    print(f"Ten times the subjects take {times[1] / times[0]:.1f} times as long")
