"""The National Library of Iran's labelled display, which is also printed in every Iranian book."""
