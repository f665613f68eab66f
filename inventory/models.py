import uuid

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import stored_name
from inventory.catalogue import ElementKind, default_descriptions
from inventory.choices import ConnectionKind, Form, Material, Origin, Role, Status, UnitKind
from inventory.records import Facts, bridge_reference, bridge_title


def between(low: float, high: float) -> list:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Bridge(models.Model):
    register = models.CharField(_("register"), max_length=20, help_text=_("The state or owner that gives the number."))
    number = models.CharField(_("structure number"), max_length=40)
    origin = models.CharField(_("data"), max_length=10, choices=Origin, default=Origin.REAL)
    name = models.CharField(_("name"), max_length=200, blank=True)
    road = models.CharField(_("road carried"), max_length=200, blank=True)
    crosses = models.CharField(_("crosses"), max_length=200, blank=True)
    location = models.CharField(_("location"), max_length=200, blank=True)
    district = models.CharField(_("district"), max_length=60, blank=True)
    county = models.CharField(_("county"), max_length=60, blank=True)
    owner = models.CharField(_("owner"), max_length=100, blank=True)
    latitude = models.FloatField(_("latitude"), null=True, blank=True, validators=between(-90, 90))
    longitude = models.FloatField(_("longitude"), null=True, blank=True, validators=between(-180, 180))
    year_built = models.IntegerField(_("year built"), null=True, blank=True, validators=between(1, 2200))
    year_rebuilt = models.IntegerField(_("year reconstructed"), null=True, blank=True, validators=between(1, 2200))
    design_code = models.CharField(_("design code or load"), max_length=40, blank=True)
    form = models.CharField(_("form"), max_length=10, choices=Form, default=Form.OTHER)
    material = models.CharField(_("material"), max_length=12, choices=Material, default=Material.OTHER)
    deck_material = models.CharField(_("deck material"), max_length=12, choices=Material, blank=True)
    main_spans = models.IntegerField(_("main spans"), null=True, blank=True, validators=between(1, 999))
    approach_form = models.CharField(_("approach form"), max_length=10, choices=Form, blank=True)
    approach_material = models.CharField(_("approach material"), max_length=12, choices=Material, blank=True)
    approach_spans = models.IntegerField(_("approach spans"), default=0, validators=between(0, 9999))
    length_m = models.FloatField(_("length, m"), null=True, blank=True, validators=between(0.1, 100_000))
    max_span_m = models.FloatField(_("longest span, m"), null=True, blank=True, validators=between(0.1, 10_000))
    width_m = models.FloatField(_("deck width, m"), null=True, blank=True, validators=between(0.1, 1000))
    daily_traffic = models.IntegerField(_("vehicles a day"), null=True, blank=True, validators=between(0, 999_999))
    traffic_year = models.IntegerField(_("year of the count"), null=True, blank=True, validators=between(1600, 2200))
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)
    scour_critical = models.BooleanField(_("scour critical"), default=False)
    listed_on = models.DateField(null=True, help_text="The date of the latest whole inventory file that lists it.")
    retired = models.BooleanField(_("retired"), default=False)
    own_structure = models.BooleanField(default=False, help_text="Its units and elements are not derived from files.")
    revision = models.PositiveIntegerField(default=0, help_text="Rises with every change to the bridge's records.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["register", "number"], name="one_bridge_a_number")]

    def get_absolute_url(self) -> str:
        return reverse("bridge-details", args=[self.pk])

    @property
    def title(self) -> str:
        return bridge_title(self.name, self.road, self.crosses, self.number)

    @property
    def reference(self) -> str:
        return bridge_reference(self.register, self.number, self.origin)

    @property
    def facts(self) -> Facts:
        return Facts(*(getattr(self, name) for name in Facts._fields))


class ElementType(models.Model):
    """An entry of the catalogue. The shipped entries are copied here, where the owner can edit them."""

    code = models.CharField(_("code"), max_length=20, primary_key=True)
    name = models.CharField(_("name"), max_length=100)
    role = models.CharField(_("role"), max_length=12, choices=Role)
    material = models.CharField(_("material"), max_length=12, choices=Material)
    unit = models.CharField(_("unit"), max_length=4)
    states = models.IntegerField(_("number of condition states"), validators=between(3, 5))
    verified = models.BooleanField(_("checked against the manual"))
    own_descriptions = models.JSONField(default=list)

    @property
    def kind(self) -> ElementKind:
        return ElementKind(*(getattr(self, name) for name in ElementKind._fields))

    @property
    def descriptions(self) -> list[str]:
        return self.own_descriptions or default_descriptions(self.kind.family, self.states)


class Part(models.Model):
    """A record that belongs to one bridge, and is known within it by a key that never changes."""

    bridge = models.ForeignKey(Bridge, models.PROTECT, db_index=False)
    key = models.CharField(max_length=80)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["bridge", "key"], name="%(app_label)s_%(class)s_key")]


class Unit(Part):
    kind = models.CharField(max_length=12, choices=UnitKind)
    name = models.CharField(max_length=100)
    order = models.IntegerField()
    retired = models.BooleanField(default=False)


class Connection(Part):
    kind = models.CharField(max_length=12, choices=ConnectionKind)
    upper = models.ForeignKey(Unit, models.PROTECT, related_name="+", db_index=False)
    lower = models.ForeignKey(Unit, models.PROTECT, related_name="+", db_index=False)
    retired = models.BooleanField(default=False)


class Element(Part):
    type = models.ForeignKey(ElementType, models.PROTECT, db_index=False)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, db_index=False)
    connection = models.ForeignKey(Connection, models.PROTECT, null=True, db_index=False)
    parent_type = models.ForeignKey(ElementType, models.PROTECT, null=True, related_name="+", db_index=False)
    quantity = models.FloatField(null=True, help_text="In the SI unit of its type. Null for an estimated element.")
    retired = models.BooleanField(default=False)

    class Meta(Part.Meta):
        constraints = [
            *Part.Meta.constraints,
            models.CheckConstraint(
                condition=models.Q(unit=None) ^ models.Q(connection=None), name="element_has_one_home"
            ),
        ]


class ModelVersion(models.Model):
    """A network model as it was adopted. The latest is in force, and none is ever changed."""

    number = models.PositiveIntegerField(primary_key=True)
    document = models.TextField()  # YAML, as it downloads
    note = models.CharField(max_length=200)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)


class Work(models.Model):
    """Work done on a bridge in the past."""

    class Kind(models.TextChoices):
        MAINTENANCE = "maintenance", _("Maintenance")
        REPAIR = "repair", _("Repair")
        STRENGTHENING = "strengthening", _("Strengthening")
        WIDENING = "widening", _("Widening")
        RECONSTRUCTION = "reconstruction", _("Reconstruction")

    bridge = models.ForeignKey(Bridge, models.PROTECT)
    year = models.IntegerField(_("year"), validators=between(1000, 2200))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    description = models.TextField(_("what was done"), max_length=2000)
    cost = models.FloatField(_("cost"), null=True, blank=True, validators=between(0, 1e15))
    completed_on = models.DateField(
        _("finished on"),
        null=True,
        blank=True,
        help_text=_(
            "With this date, a repair, strengthening or reconstruction updates the bridge's condition and rank."
        ),
    )
    theta = models.FloatField(
        _("the θ that it was designed for"),
        null=True,
        blank=True,
        validators=between(0.01, 20),
        help_text=_("Needed for a strengthening. A reconstruction without it gets that of a new bridge."),
    )

    class Meta:
        ordering = ["-year", "-pk"]


class Assignment(models.Model):
    """Lets a person reach one bridge, a district, a register or, with none of them set, the whole network."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="assignments")
    bridge = models.ForeignKey(Bridge, models.PROTECT, null=True, blank=True)
    register = models.CharField(max_length=20, blank=True)
    district = models.CharField(max_length=60, blank=True)
    last_day = models.DateField(null=True, blank=True)

    @property
    def covers(self) -> str:
        if self.bridge:
            return f"{self.bridge.register} {self.bridge.number}"
        district = self.district and _("district %s") % self.district
        return " ".join(filter(None, (self.register, district))) or str(_("the whole network"))


class Attachment(models.Model):
    """A file of a bridge or, with no bridge, one of the owner's procedures. Removing it only hides it."""

    class Kind(models.TextChoices):
        PHOTO = "photo", _("Photo")
        DOCUMENT = "document", _("Document")
        DRAWING = "drawing", _("Drawing")
        MODEL = "model", _("Analysis model")

    # A device chooses this before it is online, so that sending the file twice stores it once.
    uid = models.UUIDField(default=uuid.uuid4, unique=True)
    bridge = models.ForeignKey(Bridge, models.PROTECT, null=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    name = models.CharField(max_length=255)
    caption = models.CharField(_("caption"), max_length=300, blank=True)
    content = models.FileField(upload_to=stored_name)
    preview = models.FileField(upload_to=stored_name, blank=True)
    size_bytes = models.BigIntegerField()
    evidence = models.BooleanField(default=False, help_text="It belongs to an inspection or an assessment.")
    private = models.BooleanField(default=False)  # until its inspection is approved; an assessment's stays so
    removed = models.BooleanField(default=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])
