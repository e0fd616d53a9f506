import csv
import io


def csv_rows(response):
    """A download's cells, as a spreadsheet shows them."""
    data = response.getvalue()
    assert data.startswith(b"\xef\xbb\xbf")
    rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=";")
    return [[each[2:-1] if each.startswith('="') else each for each in row] for row in rows]
