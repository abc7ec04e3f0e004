"""The readers' catalogue and the SRU server. Both only read, and neither can see a member."""
