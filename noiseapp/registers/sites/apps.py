from django.apps import AppConfig


class SitesConfig(AppConfig):
    name = "noiseapp.registers.sites"
    label = "places"  # tables, migrations and the audit trail store it

    def ready(self) -> None:
        from noiseapp.base.jobs import outbox, services as jobs
        from noiseapp.registers.sites import placing
        from noiseapp.registers.streets import loading

        outbox.subscribe(loading.LOADED, placing.JOB, placing.place)
        jobs.register(placing.JOB, placing.place, atomic=False)
