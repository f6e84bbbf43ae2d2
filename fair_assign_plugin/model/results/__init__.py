"""What results: schedules, plans, certificates, audits and repairs."""
