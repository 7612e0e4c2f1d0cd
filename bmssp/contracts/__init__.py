"""The paper's claims, the ground truth they are held against, and their enforcement."""
