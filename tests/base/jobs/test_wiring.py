"""Rows outlive the code that wrote them, so every name that a release stored must still lead to its handler."""

import json
import os
import subprocess
import sys
from datetime import timedelta

import time_machine
from django.utils import timezone

from noiseapp.base.core.models import Event, Job
from noiseapp.base.jobs import outbox, services as jobs

#: Add to these, and never take a name away.
STORED = {
    "jobs": """
        accounts.reset_asked accounts.sweep audit.chain audit.leftovers complaints.tidy defences.build_dossier
        defences.tell_of_cancellation defences.tell_of_confirmation defences.tell_of_suspension
        enforcement.certificates_changed enforcement.check_notices enforcement.move_deadlines
        enforcement.report_annulled enforcement.report_superseded enforcement.suspend_doubted heartbeats.prune
        inspections.report_annulled inspections.report_signed jobs.prune mail.send mail.send_batch monitoring.sum
        overview.keep_figures overview.release_months privacy.erase privacy.forget_imports recordings.read
        reports.read_reliances reports.sign reports.sign_long reports.warn_of_key sites.place stations.sum
        stations.sum_new stations.watch streets.import webhooks.prune zoning.import zoning.prune_imports
    """,
    "composers": """
        accounts.reset complaints.message complaints.recovery complaints.update defences.decision defences.receipt
        defences.standing enforcement.standing privacy.other_complaints reports.key_warning stations.alert
    """,
    "purposes": "inspections.point monitoring.log",
}
AS_A_WORKER_STARTS = """
import json, django
django.setup()
from noiseapp.base.jobs.services import _handlers
from noiseapp.base.mail.services import _composers
from noiseapp.fieldwork.recordings.processing import _handlers as _purposes
print(json.dumps({"jobs": sorted(_handlers), "composers": sorted(_composers), "purposes": sorted(_purposes)}))
"""


def test_a_process_that_loads_no_page_has_a_handler_for_every_stored_name(tmp_path):
    own = {"NOISEAPP_DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "noiseapp.settings"}
    printed = subprocess.check_output([sys.executable, "-c", AS_A_WORKER_STARTS], env=os.environ | own)
    assert json.loads(printed) == {kind: names.split() for kind, names in STORED.items()}


def test_an_old_event_is_pruned_and_its_waiting_job_keeps_the_data(db):
    outbox.publish("report.annulled", document=7)
    with time_machine.travel(timezone.now() + jobs.KEPT_FOR + timedelta(seconds=1)):
        outbox.publish("test.recent")
        jobs.prune()
    assert [each.topic for each in Event.objects.all()] == ["test.recent"]
    assert [each.arguments for each in Job.objects.filter(done_at=None)] == [{"document": 7}] * 2
