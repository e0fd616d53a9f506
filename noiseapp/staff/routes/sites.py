from django.urls import path

from noiseapp.staff import cases, sites, sites_import, sites_merging
from noiseapp.staff.office import lists

urlpatterns = [
    path("sites/", lists.sites, name="sites"),
    path("sites/new/", sites.edit, name="add_site"),
    path("sites/import/", sites_import.send, name="import_sites"),
    path("sites/import/template.csv", sites_import.template, name="sites_template"),
    path("sites/import/preview/", sites_import.preview, name="preview_sites"),
    path("sites/duplicates/", sites_merging.listing, name="duplicate_sites"),
    path("sites/merges/<int:pk>/undo/", sites_merging.undo, name="undo_merge"),
    path("sites/<int:pk>/", sites.detail, name="site"),
    path("sites/<int:pk>/edit/", sites.edit, name="edit_site"),
    path("sites/<int:pk>/case/", cases.open_case, name="open_case"),
    path("sites/<int:pk>/merge/", sites_merging.choose, name="choose_duplicate"),
    path("sites/<int:pk>/merge/<int:other>/", sites_merging.merge, name="merge_sites"),
]
