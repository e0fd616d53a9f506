from django.apps import AppConfig


class StreetsConfig(AppConfig):
    name = "noiseapp.registers.streets"

    def ready(self) -> None:
        from noiseapp.base.jobs import services as jobs
        from noiseapp.registers.streets import imports

        jobs.register(imports.JOB, imports.load, atomic=False)
