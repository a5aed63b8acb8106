"""Why psiweb has frozen a version."""

from solver.text.message import template

BEFORE_RESTORING = template("version.before_restoring", "Before restoring version {number:digits}")
RESTORED = template("version.restored", "Restored version {number:digits}")
RESTORED_WITH_REQUESTS = template(
    "version.restored_with_requests", "Restored version {number:digits}, with today's requests"
)
WITH_REQUESTS = template("version.with_requests", "Version {number:digits} with today's requests")
BRANCHED = template("version.branched", "Start of the branch")
IMPORTED = template("version.imported", "Imported from {file}")
REMEDIED = template("version.remedied", "Remedy: {title}")
REMEDY_UNDONE = template("version.remedy_undone", "Undone: {title}")
BUILT = template("version.built", "Built: {measures:commas}")
SPARE_PATHS = template("version.spare_paths", "With spare paths, to count them")
