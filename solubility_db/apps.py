from django.apps import AppConfig
from django.db.models.signals import pre_delete


class RepositoryConfig(AppConfig):
    name = "solubility_db"
    verbose_name = "Repository"

    def ready(self) -> None:
        from solubility_db.models.record import Record, log_deletion

        for model in self.get_models():
            if issubclass(model, Record):
                pre_delete.connect(log_deletion, sender=model)
