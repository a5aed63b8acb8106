"""Why a job failed."""

from solver.text.message import template

OUR_FAULT = template("job.our_fault", "This is a fault in psiweb, not in your input. The worker's log has the details.")
OUT_OF_MEMORY = template("job.out_of_memory", "The worker ran out of memory. Narrower slots or fewer runs need less.")
MEMORY_LIMIT = template("job.memory_limit", "A job may take {megabytes:number} MB on this server.")
OUT_OF_DISK = template(
    "job.out_of_disk", "The worker's disk is full. Ask whoever runs this server to make room, then try again."
)
WORKER_LOST = template("job.worker_lost", "The worker was lost twice during this job. It may have run out of memory.")
