from django.db.models import Q, QuerySet
from stdnum.br import cnpj

from noiseapp.places import addresses
from noiseapp.places.models import Site


def search(text: str) -> QuerySet[Site]:
    """A merged site's words find the site that was kept. A CPF finds nothing: searches end up in logs."""
    if not text:
        return Site.objects.order_by("address_key", "pk")
    found = Q(name__icontains=text) | Q(neighbourhood__icontains=text) | Q(activity__icontains=text) | Q(licence=text)
    if key := addresses.key(text):
        found |= Q(address_key__contains=key)
    if cnpj.is_valid(text):
        found |= Q(tax_id=cnpj.compact(text))
    kept = {each.current.pk for each in Site.with_merged.filter(found).exclude(merged_into=None)}
    return Site.objects.filter(found | Q(pk__in=kept)).order_by("address_key", "pk")


def family(site: Site) -> list[Site]:
    """The site, and all that were merged into it."""
    return [site, *(each for merged in Site.with_merged.filter(merged_into=site) for each in family(merged))]


def is_at(site: Site, address: str, neighbourhood: str) -> bool:
    return site.address_key == addresses.key(address) and addresses.same_district(site.neighbourhood, neighbourhood)
