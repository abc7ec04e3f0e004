"""Spine and barcode labels, member cards and drawer guides."""
