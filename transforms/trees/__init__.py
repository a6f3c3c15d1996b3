"""Fault-tree files to checked trees and back, and the trees' ties to studies."""
