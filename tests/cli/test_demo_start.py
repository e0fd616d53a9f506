from noiseapp.base.core.models import Job
from noiseapp.cli.demo import installation


def test_the_demo_waits_for_its_jobs_but_not_for_one_that_keeps_failing(db):
    Job.objects.create(handler="mail.send", arguments={"mail_id": 1})
    assert not installation.settled()
    Job.objects.update(attempts=1, failure="ConnectionRefusedError")
    assert not installation.settled()
    Job.objects.update(attempts=3)
    assert installation.settled()
