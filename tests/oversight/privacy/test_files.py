"""Every way in which a file comes in or goes out. A new one fails here until it has been looked at and listed."""

import ast
from functools import cache

import pytest

from tests.fuzzing.child import readers
from tests.oversight.privacy.test_matrix import values, world  # noqa: F401
from tests.staff.test_access import addresses  # noqa: F401
from tests.support import routes
from tests.support.samples import ROOT

#: For each reader in tests/fuzzing, the fields and functions whose files it checks.
UPLOADS = {
    "meter wav": "inspections:RecordingForm recordings:FullScaleForm staff:LogsForm",
    "weather": "staff:WeatherForm",
    "sheet": "base:SheetInput",
    "map": "staff:ImportForm staff:RetryForm",
    "sites": "staff:ImportForm",
    "register extract": "staff:StreetFileForm",
    "crest": "staff:CityForm",
    "photo": "inspections:PhotoForm inspections:TypedForm",
    "media": "api:NewAttachmentSerializer portal:AttachingForm",
    "plea": "defences:PleaForm",
    "certificate": "api:CertificateFileSerializer instruments:CertificateForm",
    "document": "staff:CountersignForm",
    "key": "staff:SigningKeyForm",
    "meter wav photo": "api:_serializer_field api:_serializer_field",  # the API's twins of the visit's forms
    "unread": "portal:CompareForm base:_Sending staff:deliver",  # only hashed, or only their names and sizes
}
#: What answers with something other than a page or JSON. Who may ask is in the tests of each route's access.
DOWNLOADS = """
    api:CertificatePdf api:OneAttachment api:Original api:Original api:PublicCopy api:_picture api:download
    defences:download gateway:_set_aside open311:reply privacy:download reports:download reports:download
    portal:as_csv portal:attachment portal:certificate portal:crest portal:dossier portal:export portal:notice_file
    portal:public_copy portal:report_file
    staff:_in_ranges staff:answer staff:attachment staff:attachment staff:cases_csv staff:certificate_file
    staff:dossier staff:download staff:export staff:listing staff:order_page staff:original staff:photo staff:preview
    staff:public_copy staff:reading_file staff:receipt staff:recipients_copy
    staff:sites_csv staff:table staff:table staff:template staff:weather_file"""
#: Written anew by us or made of our own data, and of a type that runs nothing.
SHOWN = ("image/jpeg", "image/png", "audio/", "video/", "application/json", "text/xml")
PAGE = b"<!DOCTYPE html><html><script>alert(1)</script></html>"


def package_of(path):
    """The interface, or else the subject."""
    folders = path.relative_to(ROOT).parent.parts
    return folders[1] if folders[1:2] in (("staff",), ("portal",), ("base",)) else folders[:3][-1]


@cache
def definitions():
    """Each top-level class and function, as `package:name`, which outlives a move within its package."""
    return [
        (f"{package_of(path)}:{each.name}", each)
        for path in (*ROOT.glob("noiseapp/**/*.py"), *ROOT.glob("complaints/**/*.py"))
        for each in ast.parse(path.read_text("utf-8")).body
        if isinstance(each, ast.ClassDef | ast.FunctionDef)
    ]


def calls(tree):
    return [(ast.unparse(each.func), each) for each in ast.walk(tree) if isinstance(each, ast.Call)]


def takers():
    bases = ("FileField", "ImageField")
    own = {
        (name.partition(":")[0], tree.name)
        for name, tree in definitions()
        if any(ast.unparse(each).endswith(bases) for each in getattr(tree, "bases", ()))
    }

    def takes(name, called):
        package = name.partition(":")[0]
        is_field = called.endswith((*bases, "FilesField")) or (package, called) in own
        return is_field or ".FILES." in called or (called == "files.get" and package != "zoning")

    return sorted(name for name, tree in definitions() for called, _ in calls(tree) if takes(name, called))


def senders():
    helpers = (
        "FileResponse",
        "StreamingHttpResponse",
        ".download",
        "files.stream",
        "attachments.serve",
        "exports.attachment",
    )

    def sends(called, call):
        typed = called == "HttpResponse" and any(each.arg == "content_type" for each in call.keywords)
        return typed or called == "download" or called.endswith(helpers)

    found = [name for name, tree in definitions() if any(sends(*each) for each in calls(tree))]
    return sorted(each for each in found if not each.startswith("base:"))  # the helpers themselves


def test_every_upload_has_a_reader_that_is_fuzzed():
    assert takers() == sorted(" ".join(UPLOADS.values()).split())
    assert {each for names in UPLOADS for each in names.split()} - {"unread"} <= readers([]).keys()


def test_every_download_is_listed():
    assert senders() == sorted(DOWNLOADS.split())


def test_no_reader_takes_a_web_page_for_its_format():
    for read, refusals in readers([]).values():
        if refusals:
            with pytest.raises(refusals):
                read(PAGE)
        else:
            assert not read(PAGE).passed


def test_no_stored_file_has_an_address_of_its_own(db, client, settings):
    assert not any(str(settings.DATA_DIR) in str(each) for each in settings.STATICFILES_DIRS)
    assert [client.get(f"/{each}/").status_code for each in ("media", "files", "static/../files")] == [404] * 3


def safe_files(client, named):
    """Each file is saved or is of a harmless type, and no cache keeps it unless it is a zoning map."""
    files = set()
    for name, address in named:
        reply = client.get(address)
        saved = reply.get("Content-Disposition", "").startswith("attachment")
        if reply.status_code == 200 and (saved or not reply["Content-Type"].startswith("text/html")):
            files.add(name)
            sandboxed = "sandbox" in reply["Content-Security-Policy"]
            assert sandboxed if saved else reply["Content-Type"].startswith(SHOWN), name
            caching = "private, no-cache" if name == "map_shapes" else "no-store"  # a zoning map names nobody
            assert (reply["X-Content-Type-Options"], caching in reply["Cache-Control"]) == ("nosniff", True), name
    return files


@pytest.mark.full
@pytest.mark.one_engine
def test_staff_get_files_with_safe_headers(city, addresses):  # noqa: F811
    city.inspector.roles = ["inspector", "supervisor", "administrator"]
    city.inspector.save()
    assert safe_files(city.client(), addresses.items()) >= {"original", "recording_file", "weather_file"}


@pytest.mark.full
@pytest.mark.one_engine
def test_the_public_gets_files_with_safe_headers(city, client, values):  # noqa: F811
    keys = ("private link", "public copy's code", "notice's code")
    public = [pair for key in keys for pair in routes.addresses(routes.KEYED[key], values[key])]
    assert safe_files(client, public) >= {"portal:attachment", "portal:notice_file"}
