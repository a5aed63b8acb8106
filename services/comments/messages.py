"""The notifications about threads."""

from solver.text.message import template
from solver.text.train_names import TrainNaming

COMMENTED = template("thread.commented", "{user} commented on {subject} in {scenario}")
REPLIED = template("thread.replied", "{user} replied on {subject} in {scenario}")
MENTIONED = template("thread.mentioned", "{user} mentioned you on {subject} in {scenario}")
RESOLVED = template("thread.resolved", "{user} resolved the thread on {subject} in {scenario}")
REOPENED = template("thread.reopened", "{user} reopened the thread on {subject} in {scenario}")

SCENARIO = template("subject.scenario", "the scenario")
VERSION = template("subject.version", "version {number}")
TRAIN = template("subject.train", "{train} of {run}")
TRAIN_OF_A_RUN = TrainNaming(
    template("subject.numbered_train", "train {number}"), template("subject.timed_train", "the {time:clock}")
)
NTH_TRAIN = template("subject.nth_train", "train no. {position:digits}")
