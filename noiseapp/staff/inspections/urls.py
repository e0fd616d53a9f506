from django.urls import path

from noiseapp.staff.inspections import analysis, closing, concluding, discarding, downloads, guidance, points, tracks

urlpatterns = [
    path("inspections/<int:pk>/", closing.screen, name="inspection"),
    path("inspections/<int:pk>/discard/", discarding.discard, name="discard"),
    path("points/<int:pk>/", points.detail, name="point"),
    path("readings/<int:pk>/clock/", tracks.correct_reading_clock, name="reading_clock"),
    path("readings/<int:pk>/file/", downloads.reading_file, name="reading_file"),
    path("tracks/<int:pk>/", analysis.page, name="analysis"),
    path("tracks/<int:pk>/audio/", analysis.listen, name="listen"),
    path("tracks/<int:pk>/clock/", tracks.correct_clock, name="track_clock"),
    path("tracks/<int:pk>/useful-range/", tracks.apply_range, name="apply_range"),
    path("tracks/<int:pk>/remove/", tracks.remove_track, name="remove_track"),
    path("photos/<int:pk>/", downloads.photo, name="photo"),
    path("inspections/<int:pk>/conclude/", concluding.conclude, name="conclude"),
    path("inspections/<int:pk>/draft-pdf/", concluding.preview, {"public": False}, "draft_original"),
    path("inspections/<int:pk>/draft-public-pdf/", concluding.preview, {"public": True}, "draft_public"),
    path("inspections/<int:pk>/withdraw/", concluding.withdraw, name="withdraw_review"),
    path("inspections/<int:pk>/approve/", concluding.approve, name="approve"),
    path("inspections/<int:pk>/return/", concluding.send_back, name="send_back"),
    path("inspections/<int:pk>/hand-over/", concluding.hand_over, name="hand_over"),
    path("reviews/", concluding.reviews, name="reviews"),
    path("sites/<int:pk>/guidance/", guidance.visits, name="guidance"),
    path("sites/<int:pk>/small-business/", guidance.small_business, name="small_business"),
    path("guidance/<int:pk>/remove/", guidance.remove, name="remove_guidance"),
]
