from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.replay import replay
from noiseapp.instruments.models import Certificate

FLAT = dict.fromkeys(REQUIRED_BANDS, 45.0)


def test_a_tonal_analysis_needs_calibrated_third_octave_filters(city):
    visit = city.visit(method="detailed")
    point = city.point(visit, residual=45.0)
    city.type(point, "total", 58.3, "23:00", bands=FLAT)
    city.point(visit, 40.0, east=60, impulse_lafmax=42.0, impulse_laeq=40.0, impulse_seconds=10)

    def judged(covers):
        Certificate.objects.filter(instrument=visit.meter).update(covers=covers)
        calculations = city.review(visit).assessment.content["calculations"]
        assert set(replay(calculations)) == {"same"}
        result = calculations[-1]["result"]
        return [each["verdict"] for each in result["points"]], [each["code"] for each in result["findings"]]

    assert judged(["A.1", "A.2-thirds"]) == judged(None) == (["exceeds", "acceptable"], [])
    assert judged(["A.1", "A.2-octaves"]) == (["invalid", "acceptable"], ["third_octave_filters_not_calibrated"])
