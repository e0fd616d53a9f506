import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from tests.faults.servers import Disk, Postgres, Redis
from tests.faults.town import Town
from tests.support.processes import wait_for


@pytest.fixture(scope="module")
def scratch():
    """Outside pytest's own folder, which PostgreSQL's user cannot enter."""
    with tempfile.TemporaryDirectory(prefix="noiseapp-faults-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.fixture(scope="module")
def disk(scratch):
    with closing(Disk(scratch / "disk")) as made:
        yield made


@pytest.fixture(scope="module")
def town(scratch, disk, tmp_path_factory):
    """A server and two workers on PostgreSQL and Redis. Each test leaves it running for the next."""
    with ExitStack() as stack:
        postgres, redis = Postgres(scratch / "postgres"), Redis(scratch)
        postgres.start()
        stack.callback(postgres.crash)
        redis.start()
        stack.callback(redis.kill)
        made = Town(
            tmp_path_factory.mktemp("town"), disk.folder / "data", 7, DATABASE_URL=postgres.url, REDIS_URL=redis.url
        )
        stack.callback(made.kill_all)
        made.postgres, made.redis = postgres, redis
        made.server, made.workers = made.serve(), [made.worker(), made.worker()]
        # A worker that is still starting would take a dead one's job at once, and no lease would be tested.
        wait_for(lambda: made.count("core_heartbeat WHERE role = 'reports'") == 2)
        yield made
