"""Static files."""

import gzip

import pytest

LEAFLET = "/static/leaflet/leaflet.js"
GZIP = {"Accept-Encoding": "gzip, br"}


def test_a_script_is_gzipped_for_a_browser_that_accepts_it(client):
    plain, small = client.get(LEAFLET), client.get(LEAFLET, headers=GZIP)
    assert gzip.decompress(small.content) == b"".join(plain)
    assert int(small["Content-Length"]) == len(small.content) < 45_000
    assert (small["Content-Type"], small["Vary"], plain["Vary"]) == (plain["Content-Type"], *["Accept-Encoding"] * 2)
    assert client.get(LEAFLET, headers=GZIP | {"If-None-Match": small["ETag"]}).status_code == 304


@pytest.mark.parametrize(("path", "headers"), [(LEAFLET, {"Range": "bytes=0-9"}), ("/static/icons/192.png", {})])
def test_a_part_of_a_file_and_a_picture_are_sent_as_they_are(client, path, headers):
    reply = client.get(path, headers=GZIP | headers)
    assert (reply.get("Content-Encoding"), len(b"".join(reply))) == (None, int(reply["Content-Length"]))
