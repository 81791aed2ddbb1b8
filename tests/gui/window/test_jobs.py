import threading

from gui.models.shared.jobs import Job
from tests.gui.mouse import wait
from tests.gui.user import wait_until


def test_a_thread_keeps_its_python_state_from_one_job_to_the_next():
    own, answers = threading.local(), []

    def count_jobs_on_this_thread(_):
        own.jobs = getattr(own, "jobs", 0) + 1
        return own.jobs

    job = Job()
    for _ in range(20):
        job.submit(count_jobs_on_this_thread, answers.append)
        wait_until(lambda: not job.busy)
        wait(2)
    assert len(answers) == 20 and max(answers) > 1
