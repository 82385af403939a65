"""What a curator can do about a finding. Each step has a reason, and can be taken back."""

from solubility_db.curation.decisions import DECISIONS, decide

__all__ = ["DECISIONS", "decide"]
