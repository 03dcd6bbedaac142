"""What describes the findings and the patients, for their figures and the report."""

from dataclasses import dataclass

from radiosel.pipeline.records.archive import Archived
from radiosel.report.facts import Characteristic, PathwayProfile, Stage


@dataclass(frozen=True)
class Described(Archived):
    profiles: list[PathwayProfile]
    flow: list[Stage]
    characteristics: list[Characteristic]
