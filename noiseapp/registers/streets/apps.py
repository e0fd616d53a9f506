from django.apps import AppConfig


class StreetsConfig(AppConfig):
    name = "noiseapp.registers.streets"
