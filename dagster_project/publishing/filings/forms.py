"""Each filing's milestone and columns. DRIS's own templates are not public, so the headings follow NYISO's training."""

from collections.abc import Mapping
from dataclasses import dataclass

from dagster_project.publishing.deadlines import Subject

PEAK_HOUR, PEAK_LOAD = "Peak Load Date Hour {}", "ACL kW for Peak Load Date Hour {}"


@dataclass(frozen=True)
class Form:
    """`fields` has the column under each heading. `reads_back_as` is the input kind that takes the filing in."""

    kind: str
    about: str
    milestone: str
    subject: Subject
    reads_back_as: str | None
    order: str
    fields: Mapping[str, str]

    @property
    def name(self) -> str:
        return f"{self.kind.replace('-', '_')}_filing"

    @property
    def model(self) -> str:
        return f"{self.name}_rows"


_SITE = {"Resource ID": "resource_id", "TO Account Number": "account_number", "Load Zone": "zone"}
# What any filing can put in a template that asks for it.
ON_REQUEST = _SITE | {
    "Resource Name": "resource_name",
    "Responsible Interface Party": "rip",
    "Aggregation ID": "aggregation_id",
}
# No news to NYISO, but a filing that was read back without them would undo them.
FROM_NYISO = {"NYISO Status": "nyiso_status", "Has History": "has_history"}
ENROLLMENT = Form(
    "enrollment",
    "Each resource's enrollment, with its metered load in each peak hour.",
    "enrollment",
    "month",
    "enrollments",
    "zone, resource_id",
    {
        "Resource ID": "resource_id",
        "Resource Name": "resource_name",
        "Effective Date": "effective_month",
        "Program Type": "program",
        "Responsible Interface Party": "rip",
        "Transmission Owner District": "transmission_owner",
        "TO Account Number": "account_number",
        "Load Zone": "zone",
        "Sub-load Pocket": "sub_load_pocket",
        "Resource Address": "address",
        "Resource City": "city",
        "Resource Zip Code": "zip_code",
        "TO Service Voltage": "voltage_level",
        "Generator Type ID": "generator_type",
        "Generator Name Plate Rating": "generator_nameplate_kw",
        "CBL Method": "cbl_method",
        "Compliance Question": "compliance_question",
        "Aggregation ID": "aggregation_id",
        "Response Type": "response_type",
        "Subscribed Load": "subscribed_load_kw",
        "Subscribed Generation": "subscribed_generation_kw",
        "Shutdown kW": "shutdown_kw",
        "Incremental kW": "incremental_kw",
        "Provisional ACL Question": "is_provisional",
        "Provisional ACL kW": "provisional_acl_kw",
        "ACL kW": "acl_kw",
        "Request to use existing ACL Data": "use_existing_acl",
        "Meter Installation Date": "meter_installed_on",
        "Spot Only": "spot_only",
        "Small Customer Aggregation": "small_customer_aggregation",
        **FROM_NYISO,
    },
)
FORMS = {
    form.kind: form
    for form in (
        ENROLLMENT,
        Form(
            "response",
            "Each called resource's hours, with metered load, generator output and CBL.",
            "response_deadline",
            "event",
            "responses",
            "resource_id, hour",
            {
                "Event ID": "event_id",
                "Resource ID": "resource_id",
                "Hour": "hour",
                "Metered kW": "metered_kw",
                "Generator kW": "generator_kw",
                "CBL kW": "cbl_kw",
                "Generator CBL kW": "generator_cbl_kw",
            },
        ),
        Form(
            "verification",
            "The peak-hour loads that verify provisional and incremental ACLs.",
            "verification",
            "period",
            None,
            "resource_id, span, hour",
            _SITE | {"ACL Type": "verifies", "Period or Month": "span", "Hour": "hour", "Metered kW": "metered_kw"},
        ),
        Form(
            "partial-sales",
            "Where less was sold than offered, the UCAP that each resource stands for.",
            "partial_sales",
            "month",
            "resource_sales",
            "aggregation_id, place",
            {
                "Auction Month": "month",
                "Aggregation ID": "aggregation_id",
                "Resource ID": "resource_id",
                "UCAP Offered kW": "offered_kw",
                "UCAP Sold kW": "kw",
                "Why Unsold": "note",
            },
        ),
        Form(
            "peak-demand",
            "Each SCR's highest hourly load in each month in which it was enrolled.",
            "verification",
            "period",
            None,
            "resource_id, month",
            _SITE | {"Month": "month", "Peak Date": "peak_day", "Peak Monthly Demand kW": "peak_kw"},
        ),
    )
}
