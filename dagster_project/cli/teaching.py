"""The part of `check` that asks what a source's files mean, and keeps the answers as a profile in ucap.toml."""

import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rich.console import Console
from rich.prompt import Prompt
from rich.text import Text

from dagster_project.cli.app import eprint
from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake.formats.grid import ChooseTab
from dagster_project.intake.refusal import Refusal
from dagster_project.operations.trials.profile_draft import Answers, Draft, Sample
from dagster_project.store.home import Home
from dagster_project.store.settings import Settings

_EXAMPLE_NAME = "my_source"


def answers_of(columns: Sequence[str], settings: Mapping[str, str | None]) -> Answers:
    answers = {(setting, ""): answer for setting, answer in settings.items() if answer}
    for text in columns:
        title, _, meaning = text.rpartition("=")
        if not title.strip() or not meaning.strip():
            raise UsageError(f'--column is {text!r}. Give the title and its meaning, like "Time=interval_end".')
        answers["columns", title.strip()] = meaning.strip()
    return answers


@dataclass
class Lesson:
    """With a `profile_name`, the profile is saved under it."""

    home: Home
    answers: Answers
    profile_name: str | None

    @property
    def is_given(self) -> bool:
        return bool(self.answers or self.profile_name)

    def settings_for(self, file: Path, kind: Kind, name: str, choose: ChooseTab = None) -> Settings:
        """The home's, with the file's profile once nothing in it is open."""
        settings, own = self.home.settings, self.profile_name or _EXAMPLE_NAME
        if not self.is_given:
            return settings
        sample = Sample(file, kind, name, settings, choose)
        draft = sample.draft(self.answers)
        if self.profile_name:
            _check_name(own, draft, settings)
        while self.profile_name and draft.questions and sys.stdin.isatty():
            self.answers |= _asked(draft.refusals[0], file)
            draft = sample.draft(self.answers)
        if draft.questions:
            return settings
        others = {key: table for key, table in settings.profiles.items() if key != own}
        profiles = {own: draft.table, **others}
        if self.profile_name:
            self._save(sample.refusal(profiles), draft, own)
        return replace(settings, profiles=profiles)

    def _save(self, refusal: Refusal | None, draft: Draft, name: str) -> None:
        """Another table of the file may still ask for a profile of its own."""
        if refusal and not (refusal.questions and refusal.fault.sheet != draft.sheet):
            eprint("The profile was not saved, because the file is refused with it.")
            return
        self.home.save_profile(name, draft.table)
        eprint(draft.text(name))
        eprint(f"Saved in ucap.toml. It now applies to every {draft.table['kind']} file with these titles.\n")

    def show_what_is_open(self, file: Path, kind: Kind, name: str, refusal: Refusal, choose: ChooseTab = None) -> None:
        if not refusal.questions:
            return
        draft = Sample(file, kind, name, self.home.settings, choose).draft(self.answers)
        own = self.profile_name or _EXAMPLE_NAME
        options = [
            f"--column {shlex.quote(f'{title}=...')}" if title else f"--{setting.replace('_', '-')} ..."
            for setting, _, title in draft.questions
        ]
        if options:
            eprint(f"\nThis profile has what was understood of the file. Its blanks are open.\n\n{draft.text(own)}")
            eprint(f"To be asked them and save it, run this check on a terminal with --save-profile {shlex.quote(own)}")
            eprint(f"In a script, add the answers too: {' '.join(options)}")


def _check_name(name: str, draft: Draft, settings: Settings) -> None:
    if draft.replaces in settings.profiles and draft.replaces != name:
        raise UsageError(f"Your profile {draft.replaces!r} reads this file. To change it, save under that name.")
    if name in settings.profiles and draft.replaces != name:
        raise UsageError(f"ucap.toml has a profile {name!r} for files with other titles. Choose another name.")


def _asked(refusal: Refusal, file: Path) -> Answers:
    eprint(f"{file}: {refusal.cause}.")
    setting, choices, title = refusal.questions[0]
    words = f"What is the column {title!r}?" if title else f"Which is right for `{setting}`?"
    return {(setting, title): Prompt.ask(Text(words), choices=[*choices], console=Console(stderr=True))}
