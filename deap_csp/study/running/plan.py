"""The runs that a study still lacks, as jobs that are made only when a worker needs one."""

from __future__ import annotations

import logging
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import IO

import deap_csp
from deap_csp.errors import InputError
from deap_csp.model.problem import Problem
from deap_csp.study.folder import writing
from deap_csp.study.records import Record, RunIndex
from deap_csp.study.running.entries import Entry
from deap_csp.study.running.factories import Factory
from deap_csp.study.running.identity import run_seed
from deap_csp.study.running.instances import Subject
from deap_csp.study.running.job_queue import Job
from deap_csp.study.running.pickling import Parcel
from deap_csp.study.running.single_run import Task

log = logging.getLogger("deap_csp.study")


class Plan:
    """Entries × instances × runs, less what the index has. It refuses what does not fit in."""

    def __init__(
        self,
        subjects: list[Subject],
        entries: list[Entry],
        runs: int,
        settings: Record,
        index: RunIndex,
    ) -> None:
        self.subjects, self.entries = subjects, entries
        self._runs, self._settings, self._index = runs, settings, index
        self._spool: IO[bytes] | None = None
        self._spooled: dict[str, tuple[int, int]] = {}
        for entry in entries:
            recorded = index.entries.get(entry.name, entry.description())
            index.admit(self._header(subjects[0], entry))
            if recorded["toolbox"] != entry.description()["toolbox"]:
                log.warning(
                    "the code of the toolbox factory %s differs from that of its recorded runs; "
                    "if it behaves differently, give the entry a new name",
                    entry.name,
                )
        for subject in subjects:
            index.admit(self._header(subject, entries[0]))
        self.total = len(subjects) * len(entries) * runs
        self._missing = {
            subject.name: sum(1 for _ in self._missing_runs(subject)) for subject in subjects
        }
        self.missing = sum(self._missing.values())

    def read_files(self) -> None:
        """Parse each file once, and before any run: a bad one must not show up hours later."""
        for subject in self.subjects:
            source = subject.instance.source
            if self._missing[subject.name] and not isinstance(source, Problem):
                packed = Parcel(deap_csp.load(source, subject.instance.colors)).pack()
                with writing(Path(tempfile.gettempdir())):
                    # On disk, since all the instances together may not fit in memory.
                    self._spool = self._spool or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                    self._spooled[subject.name] = self._spool.seek(0, os.SEEK_END), len(packed)
                    while packed:
                        packed = packed[self._spool.write(packed) :]

    def jobs(self, window: int, travels: bool) -> Iterator[Job]:
        """The missing runs, an instance at a time, so that a worker needs few problems at once."""
        key, limits = uuid.uuid4().hex, asdict(deap_csp.limits)
        parcels = {entry.name: self._parcels(entry, travels) for entry in self.entries}
        for subject in self.subjects:
            if not self._missing[subject.name]:
                continue
            problem = self._problem(subject)
            for sent, (entry, run) in enumerate(self._missing_runs(subject)):
                seed = run_seed(self._settings["study_seed"], subject.digest, entry.name, run)
                task = Task(
                    key,
                    subject.name,
                    problem if sent < window else None,
                    entry.algorithm,
                    *parcels[entry.name],
                    seed,
                    limits,
                    sys.getrecursionlimit(),
                    deap_csp.__version__,
                )
                yield Job({**self._header(subject, entry), "run": run, "seed": seed}, task, problem)

    def close(self) -> None:
        if self._spool is not None:
            self._spool.close()

    def _missing_runs(self, subject: Subject) -> Iterator[tuple[Entry, int]]:
        for run in range(self._runs):
            for entry in self.entries:
                if run not in self._index.finished.get((subject.name, entry.name), ()):
                    yield entry, run

    def _header(self, subject: Subject, entry: Entry) -> Record:
        described = entry.description()
        if entry.toolbox is not None:  # only a run can tell which of them its toolbox follows
            described = described | {"parameters": {}, "requested": described["parameters"]}
        return {
            "format_version": 2 if "gap" in self._settings["budget"] else 1,
            **subject.description(),
            **described,
            **self._settings,
            "deap_csp_version": deap_csp.__version__,
        }

    def _problem(self, subject: Subject) -> Parcel:
        if self._spool is None or subject.name not in self._spooled:
            return Parcel(subject.instance.source)
        start, length = self._spooled[subject.name]
        self._spool.seek(start)
        return Parcel(packed=self._spool.read(length))

    def _parcels(self, entry: Entry, travels: bool) -> tuple[Parcel, Factory | None]:
        keywords = {**entry.parameters, **self._settings["budget"]}
        caps = keywords["max_generations"], entry.max_generations
        keywords["max_generations"] = min((cap for cap in caps if cap is not None), default=None)
        toolbox = (
            None
            if entry.toolbox is None
            else Factory(entry.toolbox, entry.description()["toolbox"])
        )
        if travels and toolbox is not None:
            try:
                toolbox.parcel.pack()
            except Exception as error:
                raise InputError(
                    f"the toolbox factory {entry.name} cannot be sent to other processes: {error}"
                ) from error
        return Parcel(keywords), toolbox
