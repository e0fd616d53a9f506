"""Saves a draft in format 2: each entry whole or not at all, exactly once, and never silently over newer work."""

from dataclasses import dataclass, field

from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.records import reference
from noiseapp.base.files import services as stored_files
from noiseapp.base.forms.common import printable
from noiseapp.cases import site_texts
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import readings
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Point, Reading
from noiseapp.fieldwork.offline import patrol, receiving
from noiseapp.fieldwork.offline.drafts import Draft, Entry, Problem, RefusedError, digest_of
from noiseapp.fieldwork.offline.models import Receipt, Saved
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from noiseapp.staff.offline import stored, writing
from noiseapp.staff.offline.parts import (
    AT_POINTS,
    EXTRAS,
    MARKED,
    ONE_OFFS,
    PARTS,
    POINTS,
    STEPS,
    UPLOADS,
    in_saving_order,
)
from noiseapp.staff.offline.stored import Record


class _HeldBackError(Exception):
    """An entry waits for another: for its point, or on patrol for the site."""


@dataclass
class Sync:
    """One post of a draft. Each entry has its own transaction, so a refusal holds back only its children."""

    draft: Draft
    files: MultiValueDict
    by: User
    #: Whether the draft came with the patrol's ticket.
    on_patrol: bool = False
    saved: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    said: str = ""

    def run(self) -> None:
        for entry in in_saving_order(self.draft.entries):
            try:
                self._check_site_texts(entry)
                with stored_files.deleted_on(RefusedError), transaction.atomic():
                    self._receive(entry)
                self.saved.append(entry.key)
            except _HeldBackError:
                continue
            except RefusedError as refusal:
                self.problems += refusal.problems
                if not refusal.problems[0].entry:
                    break

    def _check_site_texts(self, entry: Entry) -> None:
        """Refuse a site that points to a complainant. It is outside the transaction, so that its log entry stays."""
        if entry.part != "site" or entry.removed:
            return
        site = Case.objects.get(pk=self.draft.case).site if self.draft.case else Site()
        if self.draft.case is None and self.draft.site and not self._made_a_site():
            return  # a site that was chosen on patrol keeps its own words
        texts = {name: printable(each) for name, each in entry.values.items()}
        try:
            site_texts.check(site.current, texts, by=self.by)
        except ValidationError as refusal:
            raise writing.refused(entry, refusal, STEPS["site"].form()) from None

    def _made_a_site(self) -> bool:
        return Receipt.objects.filter(draft=self.draft.id, made_site__isnull=False).exists()

    def _receive(self, entry: Entry) -> None:
        receipt = receiving.claim(self.draft, self.by)
        last: Saved = receipt.entries.get(entry.key, {})
        is_first = receipt.case_id is None
        if receipt.digest or entry.turn < last.get("turn", 0) or self._is_repeat(entry, last, receipt):
            self.said = last.get("said", "")
            if last and entry.turn > last.get("turn", 0):  # it undid an edit that may still be on its way
                last["turn"] = entry.turn
                receipt.save()
            return
        if entry.part in ONE_OFFS and len(self.draft.entries) == 1:
            saved = self._one_off(entry, last, receipt)
        elif entry.part in ONE_OFFS or entry.part not in (*PARTS, *MARKED):
            if not entry.removed:
                raise writing.stray(entry)
            saved = Saved()
        elif (inspection := self._locked_visit(entry, receipt)) is None:
            saved = Saved()
        elif self.on_patrol and entry.part == "site" and inspection.case.site_id != receipt.made_site:
            if not is_first:
                raise RefusedError(Problem(patrol.unchangeable(), entry.key))
            saved = Saved()
        else:
            saved = _Change(self, entry, receipt, inspection).apply()
        receipt.entries[entry.key] = saved | {"digest": entry.digest, "removed": entry.removed, "turn": entry.turn}
        receipt.save()

    def _is_repeat(self, entry: Entry, last: Saved, receipt: Receipt) -> bool:
        """Return whether an entry has been saved as it is, or is a late copy of one that has since been removed.

        The same step is saved again if it has been cleared, as the weather is by a much later adjustment.
        """
        visit = receipt.inspection
        if not last or f"ended:{receipt.inspection_id}" in self.draft.accepted:
            return False
        if last["removed"] and not entry.removed and entry.part not in (*STEPS, *EXTRAS):
            name = visit and stored.name_for(entry.key, stored.names_by_key(visit))
            return not (visit and name and stored.find(visit, name))  # another phone may have added it again
        if last["digest"] != entry.digest:
            return False
        if entry.part == "site" and not entry.removed and "version" not in last:  # it only found a known site
            return self.on_patrol
        return not (visit and entry.part in STEPS and not entry.removed and not stored.of_step(visit, entry.part))

    def _one_off(self, entry: Entry, last: Saved, receipt: Receipt) -> Saved:
        kind = ONE_OFFS[entry.part]
        if self.draft.case is None or receipt.inspection_id or last.get("part", entry.part) != entry.part:
            raise writing.stray(entry)
        try:
            if "record" in last:
                if not (entry.removed and kind.undo):
                    raise RefusedError(Problem(receiving.already_arrived(), entry.key))
                model, _colon, pk = last["record"].partition(":")
                with writing.refusing(entry):
                    kind.undo(apps.get_model(model)._default_manager.get(pk=pk), by=self.by)
            if entry.removed:
                return Saved()
            receiving.locked_case(self.draft.case)
            case = Case.objects.get(pk=self.draft.case)
            with writing.checked(entry, writing.fill(kind.form, entry, self.files)) as values:
                record, said = kind.save(case, values, by=self.by)
        except PermissionDenied:
            raise RefusedError(Problem(_("You are not allowed to record this."), entry.key)) from None
        receiving.settle(receipt, self.draft, case, None)
        self.said = str(said)
        return Saved(record=reference(record), part=entry.part, said=self.said)

    def _locked_visit(self, entry: Entry, receipt: Receipt) -> Inspection | None:
        """Return the draft's inspection, locked. It is started for the first entry that is not a removal."""
        draft, by = self.draft, self.by
        if known := receiving.known_visit(draft, receipt):
            inspection = receiving.go_on(draft, known, by)
        elif entry.removed:
            return None
        else:
            inspection = receiving.start(draft, self._locked_case(entry, receipt), by)
        if inspection.pk != receipt.inspection_id:
            if receipt.case_id:  # all that it remembers but the site is of a visit that has ended
                receipt.entries = {key: each for key, each in receipt.entries.items() if key == "site"}
            receiving.settle(receipt, draft, inspection.case, inspection)
        if entry.part == "site":
            sites.lock(inspection.case.site_id)
        with writing.refusing(entry):
            return inspections.lock_open(inspection, by)

    def _locked_case(self, entry: Entry, receipt: Receipt) -> Case:
        """Return the draft's case. On patrol, the site's entry opens it."""
        if self.draft.case:
            return receiving.locked_case(self.draft.case)
        if entry.part != "site":
            raise _HeldBackError
        with writing.checked(entry, writing.fill(STEPS["site"].form, entry, self.files)) as values:
            case, is_new = patrol.case_at(self.by, self.draft.site, values)
        receipt.on_patrol, receipt.made_site = True, case.site_id if is_new else None
        return case


class _Change:
    """What one entry changes in a locked inspection."""

    def __init__(self, sync: Sync, entry: Entry, receipt: Receipt, inspection: Inspection) -> None:
        self.draft, self.entry, self.inspection, self.by = sync.draft, entry, inspection, sync.by
        self.writer = writing.Writer(inspection, sync.files, sync.by)
        self.last: Saved = receipt.entries.get(entry.key, {})
        self.names = stored.names_by_key(inspection)
        self.own = {each.get("record") for each in receipt.entries.values()}

    def apply(self) -> Saved:
        """Save or remove the entry, and return what the receipt must remember of it."""
        entry, point = self.entry, self._point()
        record = self._record(point)
        before = self._version(point, record)
        if entry.removed:
            self._check_readings_were_seen(record)
            self.writer.remove(entry, point, record)
            name, record = self._name(entry.key), None
        else:
            record = self._save(point, record)
            name = stored.name_of(record) if record else ""
        after = self._version(point, record)
        if before not in ("", after, self._base(before), self.last.get("version")):
            self._refuse_as_changed(before)
        saved = Saved(version=after, values=digest_of(entry.values), files=digest_of(entry.files))
        return saved | {"record": name} if name else saved

    def _base(self, before: str) -> str:
        """Return the version on which the entry was typed. A place that patrol recognised as a known site had none."""
        if self.entry.base or self.entry.part != "site":
            return self.entry.base.partition("-")[0]
        return self.draft.site_version if self.draft.site else before

    def _check_readings_were_seen(self, record: Record | None) -> None:
        """Refuse to remove a point that got readings from elsewhere after this phone last saw it."""
        seen = self.entry.base.partition("-")[2][:18]
        if isinstance(record, Point):
            newer = record.readings.filter(pk__gt=seen if seen.isdecimal() else 0)
            if unseen := [each.pk for each in newer if stored.name_of(each) not in self.own]:
                self._refuse_as_changed(str(max(unseen)))

    def _refuse_as_changed(self, version: str) -> None:
        message = _("This was changed elsewhere after you opened it. Keep that change, or send yours anyway.")
        self.draft.refuse_unless_accepted(Problem(message, self.entry.key, code=f"changed:{self.entry.key}:{version}"))

    def _name(self, key: str) -> str:
        return stored.name_for(key, self.names)

    def _point(self) -> Point | None:
        """Return the entry's point, if it has one and that is still there."""
        entry = self.entry
        if entry.part not in (*AT_POINTS, *MARKED):
            return None
        point = stored.find(self.inspection, name) if (name := self._name(entry.parent)) else None
        if isinstance(point, Point):
            return point
        if entry.removed:
            return None
        if point or not entry.parent:
            raise writing.stray(entry)
        if not any(each.key == entry.parent and not each.removed for each in self.draft.entries):
            message = _("Its point is no longer in the visit. Add the point again, and record this there.")
            raise RefusedError(Problem(message, entry.key))
        raise _HeldBackError

    def _record(self, point: Point | None) -> Record | None:
        """Return the record that the entry became before. One that has gone is added again only on request."""
        entry = self.entry
        if entry.part in (*STEPS, *EXTRAS) or not (name := self._name(entry.key)):
            return None
        if (record := stored.find(self.inspection, name)) is None:
            if not entry.removed and entry.part not in MARKED:
                message = _("This was removed meanwhile. Remove it here too, or send it anyway to add it again.")
                self.draft.refuse_unless_accepted(Problem(message, entry.key, code=f"removed:{name}"))
        elif not _fits(record, entry, point):
            raise writing.stray(entry)
        return record

    def _save(self, point: Point | None, record: Record | None) -> Record | None:
        entry = self.entry
        same_files = record is not None and self.last.get("files") == digest_of(entry.files)
        same_upload = same_files and entry.part in UPLOADS and self.last.get("values") == digest_of(entry.values)
        if entry.part in MARKED or (same_upload and entry.sound and isinstance(record, Reading)):
            if not isinstance(record, Reading):
                raise RefusedError(Problem(_("That mark has been changed or removed."), entry.key))
            readings.set_sound(record, entry.sound, by=self.by)
            return record
        if same_files and entry.part not in UPLOADS:  # the photo is here already
            entry = entry.model_copy(update={"files": {}})
        others = set(self.inspection.points.all()) if entry.part in POINTS and not record else set()
        if (saved := self.writer.save(entry, point, record)) in others:
            raise writing.twin(entry)
        return saved

    def _version(self, point: Point | None, record: Record | None) -> str:
        """Return the version of what is stored of the entry now, or an empty string if nothing is."""
        inspection, part = self.writer.inspection, self.entry.part
        if part == "site":
            inspection = Inspection.objects.select_related("case__site").get(pk=inspection.pk)
        if changed := point if part in EXTRAS else record:
            changed.refresh_from_db()
        now = stored.of_part(inspection, part, point, record)
        return now.version if now else ""


def _fits(record: Record, entry: Entry, point: Point | None) -> bool:
    """Return whether an entry can be an edit of this record. The levels of a reading from a file cannot be typed."""
    if isinstance(record, Point):
        return entry.part in POINTS
    if isinstance(record, Photo):
        return entry.part == "photo"
    from_file = entry.part in (*UPLOADS, *MARKED)
    if isinstance(record, Reading):
        return record.point == point and from_file == bool(record.recording_id)
    return from_file
